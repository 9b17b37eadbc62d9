type Item = record { n: uint8; data: uint8[n & 3]; } &let { last: bool = n == 0; };
type Text = uint8[] &until($element == 0);
type Unit = record {
    kind: uint8;
    n:    uint8;
    body: case kind of {
        0 -> items:   Item[] &until($element.last);
        1 -> counted: Item[n - 1];
        2 -> timed:   uint8[] &until(tick() > n);
        3 -> words:   uint16[] &length=n;
        4 -> dropped: Item[n] &transient;
        default -> all: Item[];
    };
    text:     Text;
    optional: uint16[] &until($element == 0 || $element != 0);
    one:      Item[] &until($element == 0 || $element != 0);
    never:    uint8[] &until($input.length() <= 24);
};
