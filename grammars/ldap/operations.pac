# The contents of each operation: RFC 4511, sections 4.2 to 4.13.

## Section 4.2.
type BindRequest = record {
    version:        Integer;
    name:           LDAPDN;
    authentication: AuthenticationChoice;
};

## The Sicily methods carry NTLM: [MS-ADTS], section 5.1.1.1.3.
enum Authentication { SIMPLE = 0x80, SASL = 0xa3, SICILY_PACKAGE_DISCOVERY = 0x89, SICILY_NEGOTIATE, SICILY_RESPONSE };

type AuthenticationChoice = record {
    tag:    uint8 as Authentication;
    length: berlength;
    choice: case tag of {
        SIMPLE  -> simple: bytestring &restofdata;
        SASL    -> sasl:   SaslCredentials;
        default -> token:  bytestring &restofdata;
    } &length=length;
};

type SaslCredentials = record {
    mechanism:   LDAPString;
    credentials: OctetString &if(peek(uint8) == OCTET_STRING);
};

## Section 4.2.2.
type BindResponse = record {
    result:          LDAPResult;
    serverSaslCreds: TaggedString(CONTEXT + 7) &if(peek(uint8) == CONTEXT + 7);
};

enum Scope { BASE_OBJECT, SINGLE_LEVEL, WHOLE_SUBTREE, SUBORDINATE_SUBTREE };
enum DerefAliases { NEVER_DEREF_ALIASES, DEREF_IN_SEARCHING, DEREF_FINDING_BASE_OBJ, DEREF_ALWAYS };

## Section 4.5.1.
type SearchRequest = record {
    baseObject:   LDAPDN;
    scope:        Enumerated;
    derefAliases: Enumerated;
    sizeLimit:    Integer;
    timeLimit:    Integer;
    typesOnly:    Boolean;
    filter:       Filter;
    attributes:   AttributeSelection;
};

type AttributeSelection = record {
    header: Header(SEQUENCE);
    items:  LDAPString[] &length=header.length;
};

## Section 4.5.2.
type SearchResultEntry = record {
    objectName: LDAPDN;
    attributes: AttributeList;
};

## Section 4.6.
type ModifyRequest = record {
    object:   LDAPDN;
    sequence: Header(SEQUENCE);
    changes:  Change[] &length=sequence.length;
};

## INCREMENT is from RFC 4525.
enum ChangeOperation { ADD, DELETE, REPLACE, INCREMENT };

type Change = record {
    header:       Header(SEQUENCE);
    operation:    Enumerated;
    modification: PartialAttribute;
} &length=sizeof(header) + header.length;

## Section 4.7.
type AddRequest = record {
    entry:      LDAPDN;
    attributes: AttributeList;
};

## Section 4.9.
type ModifyDNRequest = record {
    entry:        LDAPDN;
    newrdn:       RelativeLDAPDN;
    deleteoldrdn: Boolean;
    newSuperior:  TaggedString(CONTEXT + 0) &if(peek(uint8) == CONTEXT + 0);
};

## Section 4.10.
type CompareRequest = record {
    entry:    LDAPDN;
    sequence: Header(SEQUENCE);
    ava:      AttributeValueAssertion &length=sequence.length;
};

## Section 4.12.
type ExtendedRequest = record {
    requestName:  TaggedString(CONTEXT + 0);
    requestValue: TaggedString(CONTEXT + 1) &if(peek(uint8) == CONTEXT + 1);
};

type ExtendedResponse = record {
    result:        LDAPResult;
    responseName:  TaggedString(CONTEXT + 10) &if(peek(uint8) == CONTEXT + 10);
    responseValue: TaggedString(CONTEXT + 11) &if(peek(uint8) == CONTEXT + 11);
};

## Section 4.13.
type IntermediateResponse = record {
    responseName:  TaggedString(CONTEXT + 0) &if(peek(uint8) == CONTEXT + 0);
    responseValue: TaggedString(CONTEXT + 1) &if(peek(uint8) == CONTEXT + 1);
};
