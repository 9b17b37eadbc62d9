// Text formats have no magic, so they are told by how they begin. Every pattern here takes linear time.

type Rule = readonly [type: string, pattern: RegExp];

const BYTE_ORDER_MARK = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;
const SPACE = /[ \t\r\n]*/y;

/** By the first tag after the XML declaration and comments. */
const MARKUP: readonly Rule[] = [
  ['text/html', /^<(!doctype +html|html|head|title|body|meta +http-equiv)/i],
  ['text/rss', /^<rss/i],
  ['text/atom', /^<(atom:)?feed/i],
  ['application/soap+xml', /^<soap(-env)?:envelope/i],
  ['application/xml-rpc', /^<methodcall>/i],
  ['text/x-cross-domain-policy', /^<(!doctype +)?cross-domain-policy/i],
  ['application/javascript', /^<script([ \t]+(type|language)=['"]?(text\/)?javascript|>\s*(var|function) )/i],
];

const OTHERS: readonly Rule[] = [
  ['application/javascript', /^(document\.write(ln)?[ \t]?\(|\(function\(\)[ \t\n]*\{)/],
  ['text/x-php', /<\?php/],
  ['image/svg+xml', /^<\?xml version=".*<svg/s],
  ['application/xml', /^\0?<\0?\?\0?x\0?m\0?l\0? /i],
  ['text/json', /^\{\s*("[^"]+"|[a-zA-Z]\w*)\s*:\s*(["[{\d]|true|false)/],
  ['text/json', /^\[\s*(("[^"]+"|\d+(\.\d+)?|true|false)\s*,|[[{])/],
  ['text/json', /^(\[\]|\{\})\s*$/],
];

/** Ten printable characters make plain text. */
const PLAIN = /^[\t-\r -~]{10}/;

export function sniffText(head: string): string | undefined {
  const text = head.replace(BYTE_ORDER_MARK, '');
  const start = skipSpace(text, 0);
  return (
    (text[start] === '<' ? firstMatch(MARKUP, text.slice(skipProlog(text, start))) : undefined) ??
    firstMatch(OTHERS, text.slice(start)) ??
    (PLAIN.test(text) ? 'text/plain' : undefined)
  );
}

function firstMatch(rules: readonly Rule[], text: string): string | undefined {
  return rules.find(([, pattern]) => pattern.test(text))?.[0];
}

function skipSpace(text: string, at: number): number {
  SPACE.lastIndex = at;
  SPACE.test(text);
  return SPACE.lastIndex;
}

function skipProlog(text: string, at: number): number {
  for (;;) {
    const closer = text.startsWith('<!--', at) ? '-->' : text.startsWith('<?xml', at) ? '?>' : undefined;
    const end = closer === undefined ? -1 : text.indexOf(closer, at);
    if (closer === undefined || end < 0) return at;
    at = skipSpace(text, end + closer.length);
  }
}
