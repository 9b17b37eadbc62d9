type Id = bytestring &length=2;
type Word = uint16;
type Item = record { n: uint8; };
type Items(n: int) = Item[n];
type Counted = uint8[2] &let { count: int = tick(); };
type Signal = empty &let { count: int = tick(); };
type Unit = record {
    id: Id; word: Word; item: Item; items: Items(item.n); counted: Counted; signal: Signal; late: Late;
} &let { total: int = id[1] + counted.val[1] + late.val; };
type Late = int16;
