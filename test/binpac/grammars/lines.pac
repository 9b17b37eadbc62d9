# Inputs: "a" "bc" "a:" "a: " "\r\n" "\r\n" "\n" "\r\n\r\n" "1"
type First = record { word: RE/[a-c]*/; rest: bytestring &restofdata; } &oneline;
type Header = record { name: RE/[a-z]+:?/; : RE/ */; value: bytestring &restofdata; } &oneline;
type Headers = Header[] &until($input.length() == 0);
type Stream = record { first: First; second: bytestring &oneline; headers: Headers; };
