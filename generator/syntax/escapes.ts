const SIMPLE: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const NUMERIC = /([0-7]{1,3})|x([\da-fA-F]{1,2})/y;

/** The bytes of the character or C escape at `at`, and where the next one starts. Non-ASCII text is UTF-8. */
export function readCharacter(text: string, at: number): { bytes: number[]; next: number } {
  if (text[at] === '\\' && at + 1 < text.length) {
    NUMERIC.lastIndex = ++at;
    const [whole, octal, hex] = NUMERIC.exec(text) ?? [];
    if (whole !== undefined) return { bytes: [parseInt(octal ?? hex, octal ? 8 : 16) & 0xff], next: at + whole.length };
    if (text[at] in SIMPLE) return { bytes: [SIMPLE[text[at]]], next: at + 1 };
  }
  const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
  return { bytes: [...new TextEncoder().encode(character)], next: at + character.length };
}

/** The bytes of a string literal, one character for each. */
export function unescape(text: string): string {
  let bytes = '';
  for (let at = 0; at < text.length;) {
    const character = readCharacter(text, at);
    bytes += String.fromCharCode(...character.bytes);
    at = character.next;
  }
  return bytes;
}
