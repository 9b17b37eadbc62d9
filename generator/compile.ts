import { guardingTheStack, type Checked } from './check.js';
import { Reporter } from './diagnostics/reporter.js';
import { emitModule, type EmitOptions, type EmittedModule } from './emit/module.js';

export interface Compiled extends Checked {
  /** Undefined when there are errors. */
  readonly module?: EmittedModule;
}

/** The compiler's back half: a checked grammar becomes one TypeScript module. */
export function compileGrammar(checked: Checked, options: EmitOptions = {}): Compiled {
  const { analysis, sources } = checked;
  const reporter = new Reporter(sources);
  const module = analysis && guardingTheStack(reporter, () => emitModule(analysis, sources, options));
  return { ...checked, diagnostics: [...checked.diagnostics, ...reporter.diagnostics], module };
}
