# Inputs: "a" "ab" "abc" "12" "7" ".5" " " "\t" "/" "V/" "V/" "x" "-"
type Space = RE/[ \t]*/;
type Number = record { digits: RE/[0-9]*(\.[0-9])?/; };
type Token = record {
    word:   RE/(a|ab|abc|x)*/;
    :       Space;
    number: Number;
    mark:   RE/[^ \t]{1,2}|[[:space:]]/;
};
type Version = record { name: "V\057"; rest: RE/[[:alnum:]\/.]*/; };
type Unit = record {
    first:  Token;
    second: Token &length=4;
    rest:   case size of { 2 -> version: Version; default -> tokens: Token[]; } &requires(size);
} &let { size: int = sizeof(first); };
