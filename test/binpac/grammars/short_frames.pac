# The length may be less than the header that holds it.
type Head = record { size: uint8; extra: uint8; };
type Stream = record { head: Head; body: bytestring &restofdata; } &length=head.size & 7 &let { left: int = head.size - sizeof(head); };
