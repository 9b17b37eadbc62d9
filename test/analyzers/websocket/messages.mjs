const story = 'The window is kept from one message to the next. '.repeat(3);

/** What the recorded client sends, and the server echoes: each message as its fragments. */
export const MESSAGES = [
  [story],
  [story],
  ['héllo, ', 'wor', 'ld'],
  [''],
  ['0123456789'.repeat(7000)],
  ['x'.repeat(200)],
];
