# A frame whose length comes from a chain of lets, and whose parts read the unfinished frame.
type Extension = record { size: uint8; first: uint8[] &until($element == 0 || $element != 0); }
    &length=(size & 1) + 1 &exportsourcedata &let { window: int = sourcedata.length(); };
type Part(whole: Stream) = case whole.kind of { 300 -> old: uint16; 0 -> extension: Extension; default -> rest: bytestring &restofdata; };
type Stream = record { a: uint8; b: uint8; parts: Part(this)[] &length=size, &requires(version, kind); }
    &length=size + 2, &let {
    version: int = a == 3 ? 2 : 3;
    kind:    int = case version of { 2 -> b + 300; default -> a; } &requires(version);
    size:    int = case version of { 2 -> 2; default -> b & 7; } &requires(version);
};
