type Head = record { kind: uint8; size: uint8; };
type Body(kind: uint8) = case kind of { 4 -> word: uint16; 1 -> words: uint16[]; default -> rest: bytestring &restofdata; };
type Stream = record { head: Head; body: Body(head.kind); } &length=size &let { size: int = (head.size & 7) + 2; count: int = tick(); };
