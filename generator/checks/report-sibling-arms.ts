import type { Analysis } from '../analysis/analysis.js';
import { readsOfSiblings } from '../analysis/plan.js';
import type { Reporter } from '../diagnostics/reporter.js';

export function reportSiblingArms({ grammar }: Analysis, reporter: Reporter): void {
  for (const { span } of grammar.types.flatMap(({ fields }) => fields.flatMap(readsOfSiblings))) {
    reporter.warning(span, 'this is another arm of the same case, so it never has a value here');
  }
}
