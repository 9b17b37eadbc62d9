# Each tick() gives the next number, so the values show the order of evaluation.
type Child(given: int) = record { n: uint8; } &let { seen: int = given; own: int = tick(); };
type Sized = record { n: uint8; rest: bytestring &restofdata; }
    &let { last: int = tick(); needed: int = tick(); size: int = 1 + n % 3 + tick() * 0; } &length=size &requires(needed);
type Unit = record {
    a: uint8 &let { after_a: int = tick(); };
    b: Child(second);
    c: Child(tick())[a & 3];
    d: case a & 1 of { 0 -> e: Child(tick()); default -> f: uint8; } &requires(required);
    g: Sized;
    h: bytestring &length=1;
} &let {
    first:    int  = tick();
    second:   int  = tick();
    lazy:     bool = a > 1 && forced > 0;
    skipped:  bool = a > 1 && tick() > 0;
    guarded:  int  = tick() + under_if &if(a == 2);
    inner:    Child(tick()) withinput h &if(a != 1);
    chosen:   int  = a ? tick() : branch;
    between:  int  = tick();
    forced:   int  = tick();
    under_if: int  = tick();
    branch:   int  = tick();
    required: int  = tick();
};
refine typeattr Unit += &let { refined: int = tick(); };
