import { checkFile, forEachGrammar, showDiagnostics, type GrammarOptions } from './grammar-files.js';

export function check(grammars: string[], options: GrammarOptions): void {
  const passed = forEachGrammar(grammars, (path) => {
    const { diagnostics, analysis } = checkFile(path, options);
    showDiagnostics(path, diagnostics);
    return analysis !== undefined;
  });
  if (!passed) process.exitCode = 1;
}
