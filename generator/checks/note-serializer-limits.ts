import type { Analysis } from '../analysis/analysis.js';
import { obstaclesOf } from '../analysis/inverse.js';
import type { Reporter } from '../diagnostics/reporter.js';

export function noteSerializerLimits({ grammar }: Analysis, reporter: Reporter): void {
  if (reporter.hasErrors) return;
  for (const decl of grammar.types) {
    for (const { span, reason } of obstaclesOf(decl))
      reporter.note(span, `the serializer of \`${decl.name}\` ${reason}`);
  }
}
