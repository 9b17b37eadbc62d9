# Inputs: "a" "bc" " " " " "\r\n" "\n"
type Word = record { word: RE/[a-z]*/; : RE/[ \r\n]/; } &oneline;
type Unit = record { first: Word; second: Word &oneline; rest: bytestring &oneline; };
