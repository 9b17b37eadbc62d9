// `inventT`: follows a type's plan as its parser does, and throws a rejection where that would fail.
import { StructureKind, type FunctionDeclarationStructure } from 'ts-morph';
import { expressionsOfStep, type Step } from '../../analysis/plan.js';
import type { Expr, Field, Let, LetSource } from '../../ir/ir.js';
import { isConditional } from '../../ir/walk.js';
import { call, group } from '../code.js';
import { TypeEmitter } from '../read/type.js';
import { readField, readWire } from '../read/wires.js';
import type { InventingReader } from './inventor.js';

export class InventorEmitter extends TypeEmitter {
  constructor(protected override readonly reader: InventingReader) {
    super(reader);
  }

  override emit(): FunctionDeclarationStructure {
    const { reader, decl } = this;
    const { body, scope } = reader;
    const declarations = this.declareLocals();
    const parameters = [
      { name: 'c', type: 'Context' },
      { name: 'g', type: scope.use('Inventor') },
      ...this.ownParameters(),
    ];
    if (scope.analysis.recursive.has(decl)) {
      body.line('g.descend();');
      this.closers.push(() => body.line('g.ascend();'));
    }
    const lines = body.capture(() => this.parse());
    body.line(...(reader.usesStart ? [`const ${reader.names.start} = g.pos;`] : []), ...declarations);
    body.append(lines);
    return {
      kind: StructureKind.Function,
      name: scope.of(decl).invent,
      parameters,
      returnType: scope.typeOfValue(decl),
      statements: body.statements,
    };
  }

  protected override runAt(): Field[] {
    return [];
  }

  protected override handBack(): void {}

  protected override step(step: Step): void {
    if (step.kind === 'action' && step.action.kind === 'raise') return;
    this.prepareThis(step);
    this.reader.blaming(expressionsOfStep(step), () => this.invent(step));
  }

  private invent(step: Step): void {
    const { reader } = this;
    const { body } = reader;
    if (step.kind === 'frame') {
      const close = body.constant('close', reader.opening(step.length, reader.start));
      this.closers.push(() => body.line(`${close}();`));
    } else if (step.kind === 'ahead')
      reader.bracket(call('g.ahead', step.distance), () => readField(reader, step.field));
    else if (step.kind === 'pass') body.line(`g.pass(${step.size});`);
    else if (step.kind === 'action' && step.action.kind === 'let' && step.action.source.kind !== 'value') {
      const { action, owner } = step;
      const write = (): void => this.parseElsewhere(action, action.source as Exclude<LetSource, { kind: 'value' }>);
      const guarded = (): void => (action.condition ? body.when(reader.condition(action.condition), write) : write());
      if (owner && isConditional(owner)) body.when(reader.presence(owner), guarded);
      else guarded();
    } else {
      if (step.kind === 'action' && step.action.kind === 'enforce' && !(step.owner && isConditional(step.owner)))
        this.demand(step.action.condition);
      super.step(step);
    }
  }

  /** An equality that must hold is made to, which is quicker than drawing until it does. */
  private demand(condition: Expr): void {
    const { reader } = this;
    if (condition.kind === 'logical' && condition.operator === '&&') this.demand(condition.left);
    if (condition.kind !== 'compare' || condition.operator !== '==') return;
    if (condition.left.kind === 'implicit' && condition.left.name === '$remaining') {
      return reader.skippable(() => reader.body.line(`${call('g.demandRemaining', reader.number(condition.right))};`));
    }
    if (reader.domains.hints.leverOf(condition.left).length === 0) return;
    reader.skippable(() =>
      reader.body.line(
        `${call('g.demand', reader.domains.lever(condition.left), reader.value(condition.left), reader.value(condition.right))};`,
      ),
    );
  }

  private parseElsewhere(member: Let, source: Exclude<LetSource, { kind: 'value' }>): void {
    const { reader } = this;
    const { body, domains } = reader;
    const target = reader.locals.get(member);
    // What a sink completes depends on earlier messages, and only the parser keeps those.
    if (source.kind === 'sink') return reader.assign(target, '[]');
    const suspects = domains.suspects([source.kind === 'at' ? source.offset : source.input]);
    const bytes = body.constant(
      'within',
      source.kind === 'at'
        ? call('g.from', `c.origin.start + ${group(reader.number(source.offset))}`, ...suspects)
        : reader.value(source.input),
    );
    if (source.kind === 'input' && source.fragment) {
      const { offset, total } = source.fragment;
      body.line(
        `${call('g.demand', domains.lever(offset), reader.number(offset), 0)};`,
        `${call('g.demand', domains.lever(total), reader.number(total), `${bytes}.length`)};`,
      );
    }
    reader.bracket(call('g.visit', bytes, ...suspects), () => readWire(reader, source.wire, target));
    reader.assign(reader.flags.get(member), 'true');
  }
}
