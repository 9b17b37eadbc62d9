# Inputs: "a" "b" "\n" "=" 01
type Stream = record { key: bytestring &oneline &linebreaker="\075"; value: bytestring &oneline &linebreaker="\001"; };
