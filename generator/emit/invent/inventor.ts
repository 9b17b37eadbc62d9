// A Reader whose input does not exist yet: before each field is read, the runtime's Inventor, `g`, writes it.
import type { Hints, Origin } from '../../analysis/hints.js';
import type { Expr, Field, TypeDecl, Wire } from '../../ir/ir.js';
import { layoutOf } from '../../ir/walk.js';
import { call, list, ternary } from '../code.js';
import type { Supplied } from '../expressions.js';
import { literal } from '../names.js';
import { Reader } from '../read/reader.js';
import type { ModuleScope } from '../scope.js';
import { inventWire } from './wires.js';

export const INVENTED = { data: 'g.data', pos: 'g.pos', end: 'g.end', isStream: false };

/** The `Domain` constants of a module. */
export class Domains {
  readonly declarations: [name: string, initializer: string][] = [];
  private readonly names = new Map<Origin, string>();

  constructor(
    private readonly scope: ModuleScope,
    readonly hints: Hints,
  ) {}

  of(origin: Origin): string {
    const known = this.names.get(origin);
    if (known) return known;
    const { values, texts, patterns, isSize, echoes } = this.hints.of(origin);
    const items = (key: string, codes: string[]): string[] =>
      codes.length > 0 ? [`${key}: [${codes.join(', ')}]`] : [];
    const members = [
      ...items(
        'values',
        [...values].map((value) => `${value}n`),
      ),
      ...items('texts', [...texts].map(literal)),
      ...items(
        'patterns',
        [...patterns].map((pattern) => this.scope.pattern(pattern)),
      ),
      ...(isSize ? ['isSize: true'] : []),
      ...(echoes ? ['echoes: true'] : []),
    ];
    const word = /^\w+/.exec(this.scope.sources.lineFrom(origin.span))?.[0] ?? '';
    const name = `$${word}_${this.names.size + 1}`;
    this.names.set(origin, name);
    this.declarations.push([name, list('{', members, '}')]);
    return name;
  }

  suspects(exprs: readonly Expr[]): string[] {
    return this.hints.suspectsOf(exprs).map((origin) => this.of(origin));
  }

  lever(expr: Expr): string {
    return `[${this.hints
      .leverOf(expr)
      .map(([origin, slope]) => `[${this.of(origin)}, ${slope}]`)
      .join(', ')}]`;
  }
}

export class InventingReader extends Reader {
  /** The expressions whose inputs are drawn again if what is being emitted fails. */
  private blamed: readonly Expr[] = [];

  constructor(
    scope: ModuleScope,
    decl: TypeDecl,
    readonly domains: Domains,
  ) {
    super(scope, decl, false);
    this.recordInput = INVENTED;
    this.here = { ...this.here, input: INVENTED };
  }

  blaming(exprs: readonly Expr[], write: () => void): void {
    const outer = this.blamed;
    this.blamed = exprs;
    write();
    this.blamed = outer;
  }

  override intercepts(wire: Wire, target: string | undefined, field: Field | undefined, read: () => void): void {
    const exprs = wire.kind === 'named' ? wire.args : layoutOf(wire);
    this.blaming(exprs, () => inventWire(this, wire, { target, field, read }));
  }

  override leave(): void {
    this.body.line(`throw ${call('g.reject', ...this.domains.suspects(this.blamed))};`);
  }

  /** Code that opens a window. */
  opening(length: Expr, ...start: string[]): string {
    const leverOf = (expr: Expr): string => {
      if (expr.kind === 'cast') return leverOf(expr.operand);
      if (expr.kind === 'conditional')
        return ternary(this.condition(expr.test), leverOf(expr.then), leverOf(expr.otherwise));
      return expr.kind === 'implicit' && expr.name === '$remaining' ? 'undefined' : this.domains.lever(expr);
    };
    return call('g.open', this.number(length), leverOf(length), ...start);
  }

  /** Runs `write` between a call that gives a function, and that function. */
  bracket(opening: string, write: () => void): void {
    const close = this.body.constant('close', opening);
    write();
    this.body.line(`${close}();`);
  }

  protected override supplied(expr: Supplied): string {
    const { body, domains, scope } = this;
    if (expr.kind === 'matches')
      return body.constant('follows', call('g.follows', domains.of(expr), scope.pattern(expr.pattern)));
    if (expr.kind === 'implicit' && expr.name === '$remaining') return body.constant('remaining', 'g.remaining');
    if (expr.kind !== 'peek') return super.supplied(expr);
    const next = call('g.peek', domains.of(expr), expr.size);
    return body.constant('next', expr.size === 4 ? call('BigInt', next) : next);
  }
}
