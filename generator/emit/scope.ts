import type * as runtime from '../../runtime/parse/v1.js';
import type { Analysis } from '../analysis/analysis.js';
import type { EventSignature, FunctionDecl, HostFunction, Let, Member, TypeDecl } from '../ir/ir.js';
import type { ValueType } from '../ir/value-types.js';
import { isConditional } from '../ir/walk.js';
import type { Automaton } from '../regex/automaton.js';
import type { Span } from '../syntax/ast.js';
import type { Sources } from '../syntax/sources.js';
import { call, list } from './code.js';
import { PureFunctions } from './functions.js';
import { capitalized, handlerNames, literal, Names, typeKey } from './names.js';

const RUNTIME_TYPES = [
  'Binding',
  'Draft',
  'Flow',
  'FlowListener',
  'Input',
  'Result',
  'Resumable',
  'Source',
  'Wanted',
] as const;

/** Every value that generated code can import; `satisfies` keeps the list in step with the library. */
const RUNTIME_VALUES = [
  'address', 'berlength', 'Bytes', 'bytestringCasecmp', 'bytestringCaseprefix', 'bytestringToDouble', 'bytestringToInt',
  'concat', 'Cursor', 'Datagrams', 'feedSink', 'findLineEnd', 'integer', 'latin1', 'lineEndSize', 'lower',
  'MAX_BUFFERED_BYTES', 'MAX_LIST_LENGTH', 'parseUint', 'Pattern', 'Pieces', 'quote', 'reassemble', 'Search', 'Stream', 'trim', 'uint16',
  'uint24', 'uint32', 'uint32be', 'uint32le', 'uint64', 'utf16le', 'utf8', 'varint', 'Writer', 'xor',
] as const satisfies readonly (keyof typeof runtime)[]; // prettier-ignore

export type RuntimeName = (typeof RUNTIME_TYPES)[number] | (typeof RUNTIME_VALUES)[number];

/** What every module declares, and the names that its functions use for their own purposes. */
const FIXED = [
  'Context',
  'ContextOptions',
  'Events',
  'Host',
  'ConnectionState',
  'FlowState',
  'flows',
  'c',
  's',
  'w',
  'input',
  'args',
  'context',
  'listener',
  'draft',
  'bytes',
];

export interface TypeNames {
  readonly type: string;
  readonly parse: string;
  readonly serialize: string;
  readonly stream: string;
  readonly read: string;
  readonly resume: string;
  readonly write: string;
}

/** The names of one generated module, and the imports and constants that its functions ask for. */
export class ModuleScope {
  readonly names = new Names();
  readonly functions: PureFunctions = new PureFunctions(this);
  /** Hoisted patterns and literals, by their initializers. */
  readonly constants = new Map<string, string>();
  private readonly imported = new Set<RuntimeName>();
  private readonly runtimeNames = new Map<RuntimeName, string>();
  private readonly typeNames = new Map<TypeDecl, TypeNames>();
  private readonly declared = new Map<object, string>();
  private readonly sinks = new Map<Let, number>();

  constructor(
    readonly analysis: Analysis,
    readonly sources: Sources,
    readonly traces: boolean,
  ) {
    const { types, enums, constants, functions, hostFunctions, events, flows } = analysis.grammar;
    const { names } = this;
    for (const name of FIXED) names.claim(name);
    // What users import comes first, so that it is ours that gives way in a clash.
    const typeNames = types.map(({ name, isWrapper }) => names.claim(isWrapper ? `${name}Unit` : name));
    for (const item of [...enums, ...constants]) this.declared.set(item, names.claim(item.name));
    types.forEach((decl, at) => {
      const type = typeNames[at];
      const stem = capitalized(decl.isWrapper ? type : decl.name);
      const [parse, serialize, stream, read, resume, write] = [
        'parse',
        'serialize',
        'stream',
        'read',
        'resume',
        'write',
      ].map((verb) => names.claim(verb + stem));
      this.typeNames.set(decl, { type, parse, serialize, stream, read, resume, write });
    });
    for (const flow of flows)
      this.declared.set(
        flow,
        names.claim(`open${capitalized(flow.name)}${flow.transport ? `Over${flow.transport.toUpperCase()}` : ''}`),
      );
    for (const decl of functions) this.declared.set(decl, names.claim(decl.name));
    for (const name of [...RUNTIME_TYPES, ...RUNTIME_VALUES]) this.runtimeNames.set(name, names.claim(name));
    for (const handlers of [hostFunctions, events]) {
      const keys = handlerNames();
      for (const handler of handlers) this.declared.set(handler, keys.claim(handler.name));
    }
  }

  get imports(): { name: string; alias?: string; isTypeOnly: boolean }[] {
    return [...this.imported].sort().map((name) => {
      const local = this.runtimeNames.get(name);
      return {
        name,
        alias: local === name ? undefined : local,
        isTypeOnly: (RUNTIME_TYPES as readonly string[]).includes(name),
      };
    });
  }

  readonly use = (name: RuntimeName): string => {
    this.imported.add(name);
    return this.runtimeNames.get(name) as string;
  };

  of(decl: TypeDecl): TypeNames {
    return this.typeNames.get(decl) as TypeNames;
  }

  nameOf(declared: FunctionDecl | HostFunction | EventSignature | { readonly name: string }): string {
    return this.declared.get(declared) as string;
  }

  site(span: Span): string {
    return literal(this.sources.site(span));
  }

  quote(span: Span): string {
    return `\`${this.sources.quote(span)}\``;
  }

  sinkIndex(member: Let): number {
    if (!this.sinks.has(member)) this.sinks.set(member, this.sinks.size);
    return this.sinks.get(member) as number;
  }

  bytes(text: string): string {
    if (text === '') return `${this.use('Bytes')}.EMPTY`;
    return this.hoist('BYTES', call(`${this.use('Bytes')}.fromLatin1`, literal(text)));
  }

  pattern({ source, states }: Automaton): string {
    const rows = states.map(({ accepts, on }) =>
      list(
        '{',
        [
          ...(accepts ? [`accepts: ${accepts === true ? accepts : literal(accepts)}`] : []),
          ...(on ? [`on: [${on.join(', ')}]`] : []),
        ],
        '}',
      ),
    );
    return this.hoist('PATTERN', `new ${this.use('Pattern')}(${literal(source)}, ${list('[', rows, ']')})`);
  }

  type(type: ValueType): string {
    switch (type.kind) {
      case 'int':
        return type.bits === 64 ? 'bigint' : 'number';
      case 'double':
        return 'number';
      case 'bool':
        return 'boolean';
      case 'text':
        return 'string';
      case 'bytes':
        return this.use('Bytes');
      case 'array':
        return `${this.type(type.element)}[]`;
      case 'record':
        return this.of(type.decl).type;
      case 'bitfield':
        return type.ranges.length === 0
          ? 'object'
          : `{ ${type.ranges.map((range) => `${typeKey(range.name)}: ${this.type(range.type)}`).join('; ')} }`;
      default:
        return type.kind === 'void' ? 'void' : 'unknown';
    }
  }

  optional(type: ValueType, isOptional = true): string {
    const name = this.type(type);
    return isOptional && name !== 'unknown' && name !== 'void' ? `${name} | undefined` : name;
  }

  typeOfMember(member: Member): string {
    return this.optional(member.type, isConditional(member) || this.analysis.absence.mayHoldNoValue(member));
  }

  /** The type of what parsing `decl` gives. */
  typeOfValue(decl: TypeDecl): string {
    return decl.isWrapper ? this.type(decl.fields[0].type) : this.of(decl).type;
  }

  /** A grammar's names never start with `$`, so no local that is claimed earlier can hide these. */
  private hoist(kind: string, initializer: string): string {
    if (!this.constants.has(initializer)) this.constants.set(initializer, `$${kind}_${this.constants.size + 1}`);
    return this.constants.get(initializer) as string;
  }
}
