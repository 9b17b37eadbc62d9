# Whoever submits the project fills in the first three.
homepage: ''
main_repo: ''
primary_contact: ''
language: javascript
fuzzing_engines:
  - libfuzzer
sanitizers:
  - none
