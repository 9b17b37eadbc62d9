# Tag, length and value, with a header that may belong to the next field.
function sum(more: bytestring, n: int): int = n == 0 ? 0 : more[0];
type Meta = record { tag: uint8; short_size: uint8; more: bytestring &length=is_long ? short_size & 1 : 0; }
    &let { is_long: bool = short_size > 2; length: uint64 = is_long ? sum(more, short_size & 1) : short_size; };
type Optional(present: bool, before: Meta) = case present of { true -> meta: Meta; false -> none: empty; }
    &let { length: uint64 = present ? meta.length : before.length; };
type Value(tag: int64) = case tag of { 1 -> number: uint8[]; 2 -> inner: Meta[] &until($input.length() == 0); default -> other: bytestring &restofdata; };
type Unit = record {
    first: Meta;
    next:  Optional(has_next, first);
    value: Value(first.tag) &length=next.length;
    empty: uint8[] &length=0;
    rest:  Meta &restofdata;
    tail:  bytestring &restofdata;
} &let { has_next: bool = first.tag == 0; };
