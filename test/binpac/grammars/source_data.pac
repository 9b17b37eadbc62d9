type Head = record { a: uint8; b: uint8; } &let { window = sourcedata.length(); } &exportsourcedata;
type Again = record { n: uint8; data: uint8[n]; };
type Tail = record {
    n:    uint8;
    mac:  case left of { 0, 1, 2 -> none: empty; default -> code: uint16; } &requires(left);
} &let { left: uint32 = sourcedata.length() - offsetof(mac); } &exportsourcedata;
type Unit = record {
    head: Head;
    raw:  bytestring &length=head.a + 1;
    tail: Tail &length=head.b + 1;
} &let {
    trimmed: int = head.sourcedata.length();
    again:   Again withinput raw &if(head.b != 1);
    whole:   Again withinput sourcedata;
    within:  Head withinput raw &length=2 &if(head.a > 1);
    present: bool = has_again;
    first:   uint8 = raw[0];
} &exportsourcedata;
