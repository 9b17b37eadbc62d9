/** Whether a certificate for `patterns` is one for `host`: RFC 6125, section 6.4. */
export function matchesHost(patterns: readonly string[], host: string): boolean {
  const name = host.toLowerCase();
  return patterns.some((pattern) => pattern === name || matchesWildcard(pattern, name));
}

/** A star stands for the end of the first label, and only where two more labels follow. */
function matchesWildcard(pattern: string, host: string): boolean {
  const star = pattern.indexOf('*');
  if (star < 0 || pattern.indexOf('.') !== star + 1 || !pattern.includes('.', star + 2)) return false;
  const dot = host.indexOf('.');
  return dot > 0 && host.startsWith(pattern.slice(0, star)) && host.slice(dot) === pattern.slice(star + 1);
}
