type Leaf(part: Part) = record { data: bytestring &length=part.whole.size + part.depth; } &let { kind: uint8 = part.whole.kind; };
type Part(whole: Unit, depth: uint8) = record { n: uint8; leaf: Leaf(this); };
type Tree = record { n: uint8; children: Tree[n % 3]; } &byteorder=bigendian;
type Unit = record {
    flags: uint8;
    parts: Part(this, flags + 255 & 1)[2] &requires(size, kind);
    tree:  Tree;
} &let { size: int = flags & 3; kind: uint8 = flags >> 1; depth: int = parts[1].depth; };
