import type { Span } from '../syntax/ast.js';
import { commentText } from './names.js';
import type { ModuleScope } from './scope.js';

export function docs(...paragraphs: (string | undefined)[]): string[] {
  const text = commentText(paragraphs.filter(Boolean).join('\n\n'));
  return text === '' ? [] : [text];
}

/** The grammar's own `##` comment, and where the declaration is. */
export function docsOf({ sources }: ModuleScope, span: Span): string[] {
  const doc = sources.doc(span);
  const site = `(${sources.site(span)})`;
  return docs(doc === undefined ? sources.site(span) : `${doc}${doc.includes('\n') ? '\n' : ' '}${site}`);
}
