# Inputs: "a" "bc" "\r\nx" "\ny"
type Stream = record { line: bytestring &oneline; body: bytestring &length=1; };
