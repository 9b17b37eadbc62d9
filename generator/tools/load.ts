// Runs a compiled grammar in this process, for the commands that take a grammar and use it at once.
import { compileFunction } from 'node:vm';
import { ts } from 'ts-morph';
import * as runtime from '../../runtime/parse/v1.js';
import type { EmittedModule } from '../emit/module.js';
import type { FlowDecl, TypeDecl } from '../ir/ir.js';

export interface ContextOptions {
  readonly isOrig?: boolean;
  readonly connection?: object;
  readonly flow?: object;
  readonly events?: object;
  readonly host?: object;
}

export type Context = runtime.Cursor & { readonly connection?: object; readonly flow?: object };
export type Arguments = Readonly<Record<string, unknown>>;

export type Exports = Readonly<Record<string, unknown>>;

export function toJavaScript(text: string, module: 'CommonJS' | 'ES2022'): string {
  const compilerOptions = { module: ts.ModuleKind[module], target: ts.ScriptTarget.ES2022, removeComments: true };
  return ts.transpileModule(text, { compilerOptions }).outputText;
}

/** `imports` has the modules that it needs besides the parsers' library. */
export function evaluate(text: string, imports: Readonly<Record<string, unknown>> = {}): Exports {
  const exports = {};
  compileFunction(toJavaScript(text, 'CommonJS'), ['exports', 'require'])(
    exports,
    (name: string) => imports[name] ?? runtime,
  );
  return exports;
}

export class LoadedModule {
  constructor(
    private readonly module: EmittedModule,
    readonly exports: Exports = evaluate(module.text),
  ) {}

  context(options: ContextOptions = {}): Context {
    return new (this.exports.Context as new (options: ContextOptions) => Context)(options);
  }

  parse(decl: TypeDecl, input: runtime.Bytes | Uint8Array, args: Arguments, context: Context): runtime.Result<unknown> {
    return this.call(this.module.scope.of(decl).parse, input, decl, args, context);
  }

  serialize(decl: TypeDecl, value: unknown, args: Arguments, context: Context): Uint8Array {
    return this.call(this.module.scope.of(decl).serialize, value, decl, args, context);
  }

  stream(
    decl: TypeDecl,
    listener: runtime.FlowListener<unknown>,
    args: Arguments,
    context: Context,
  ): runtime.Stream<unknown> {
    return this.call(this.module.scope.of(decl).stream, listener, decl, args, context);
  }

  open(flow: FlowDecl, listener: runtime.FlowListener<unknown>, context: Context): runtime.Flow {
    return this.call(this.module.scope.nameOf(flow), listener, undefined, {}, context);
  }

  private call<T>(name: string, first: unknown, decl: TypeDecl | undefined, args: Arguments, context: Context): T {
    const entry = this.exports[name] as (...all: unknown[]) => T;
    return decl?.params.length ? entry(first, args, context) : entry(first, context);
  }
}
