# Header fields (RFC 5322, section 2.2), and the values of those that describe a MIME entity (RFC 2045).

let MAX_FIELDS: int = 4096;

## All before an empty line.
type Fields = Field[] &until(peek(RE/[\r\n]/)) &max(MAX_FIELDS);

## One field, with the lines that it is folded over. A line with no colon is kept as a name with an empty value.
type Field = record {
    name:  RE/[^:\r\n]*/;
    colon: RE/(:[ \t]*)?/;
    value: RE/[^\r\n]*((\r\n?|\n)[ \t][^\r\n]*)*/;
    eol:   LineEnd &if(peek(uint8) >= 0);
};

## Senders must write CRLF, and receivers take less.
type LineEnd = RE/\r\n?|\n/;

## Content-Type (RFC 2045, section 5.1) and Content-Disposition (RFC 2183, section 2).
type Parameterized = record {
    kind:       RE/[^;]*/;
    parameters: Parameter[];
};

type Parameter = record {
    separator: RE/;[; \t\r\n]*/;
    name:      RE/[^;= \t]*/;
    equals:    RE/[ \t]*(=[ \t]*)?/;
    text:      RE/\"([^\"\\]|\\.)*\"|[^;\"]*/;
    rest:      RE/[^;]*/;
} &let {
    value: bytestring = matches(text, RE/\"/) ? slice(text, 1, text.length() - 1) : trim(text);
};

## RFC 8187, section 3.2: the value of a parameter whose name ends in "*". The text is percent-encoded.
type ExtendedValue = record {
    charset:  bytestring &terminator="'";
    language: bytestring &terminator="'";
    text:     bytestring &restofdata;
};
