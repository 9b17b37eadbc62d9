/** What the recorded server serves, and what curl uploads. */
export const PAGE = `<html><body>${Array.from({ length: 300 }, (_, line) => `line ${line}\n`).join('')}</body></html>`;
