# Search filters: RFC 4511, section 4.5.1.7.

enum FilterKind {
    AND = 0xa0, OR, NOT, EQUALITY_MATCH, SUBSTRINGS, GREATER_OR_EQUAL, LESS_OR_EQUAL, PRESENT = 0x87,
    APPROX_MATCH = 0xa8, EXTENSIBLE_MATCH
};

## An empty `and` is true, and an empty `or` false (RFC 4526).
type Filter = record {
    tag:    uint8 as FilterKind;
    length: berlength;
    choice: case tag of {
        AND              -> and:             Filter[];
        OR               -> or:              Filter[];
        NOT              -> not:             Filter;
        EQUALITY_MATCH   -> equalityMatch:   AttributeValueAssertion;
        SUBSTRINGS       -> substrings:      SubstringFilter;
        GREATER_OR_EQUAL -> greaterOrEqual:  AttributeValueAssertion;
        LESS_OR_EQUAL    -> lessOrEqual:     AttributeValueAssertion;
        PRESENT          -> present:         bytestring &restofdata;
        APPROX_MATCH     -> approxMatch:     AttributeValueAssertion;
        EXTENSIBLE_MATCH -> extensibleMatch: MatchingRuleAssertion;
        default          -> unknown:         bytestring &restofdata;
    } &length=length;
};

## Section 4.1.6.
type AttributeValueAssertion = record {
    attributeDesc:  AttributeDescription;
    assertionValue: AssertionValue;
};

## Section 4.5.1.7.2.
type SubstringFilter = record {
    type:       AttributeDescription;
    sequence:   Header(SEQUENCE);
    substrings: Substrings &length=sequence.length;
};

## At most one `initial`, which comes first, and at most one `final`, which comes last.
type Substrings = record {
    initial: TaggedString(CONTEXT + 0) &if(peek(uint8) == CONTEXT + 0);
    any:     TaggedString(CONTEXT + 1)[] &until(peek(uint8) != CONTEXT + 1);
    final:   TaggedString(CONTEXT + 2) &if(peek(uint8) == CONTEXT + 2);
} &enforce($remaining == 0);

## Section 4.5.1.7.7.
type MatchingRuleAssertion = record {
    matchingRule: TaggedString(CONTEXT + 1) &if(peek(uint8) == CONTEXT + 1);
    type:         TaggedString(CONTEXT + 2) &if(peek(uint8) == CONTEXT + 2);
    matchValue:   TaggedString(CONTEXT + 3);
    dnAttributes: TaggedBoolean(CONTEXT + 4) &if(peek(uint8) == CONTEXT + 4);
};
