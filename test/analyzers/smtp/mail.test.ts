import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { analyzeMail, enveloped, inData, lines, mailed } from './traffic.js';

const md5 = (content: string) => createHash('md5').update(content, 'latin1').digest('hex');
const multipart = (boundary: string, ...parts: string[]) =>
  lines(`Content-Type: multipart/mixed; boundary=${boundary}`, '') +
  parts.map((part) => lines(`--${boundary}`, part)).join('') +
  lines(`--${boundary}--`);

test('the header fills the row', () => {
  const header = lines(
    'Received: from a ([10.9.9.9]) (192.0.2.1) by b;',
    '\t08:20:10',
    'Received: from c ([IPv6:2001:DB8:0::1]) by d (8.14.3/8.14.3.1)',
    'Received: by e',
    'To: "Doe, J" <j@example>, "Roe, K" <k@example>, nobody:;',
    'CC: c@example',
    'From: caf\xc3\xa9@example',
    'X-Originating-IP: [192.0.2.7]',
    'X-Mailer: Mutt',
  );
  const { analysis, fields } = analyzeMail(mailed(header));
  expect(analysis.rows('smtp')).toMatchObject([
    {
      path: '10.0.0.2,10.0.0.1,192.0.2.1,2001:db8::1',
      first_received: 'by e',
      second_received: 'from c ([IPv6:2001:DB8:0::1]) by d (8.14.3/8.14.3.1)',
      to: '"Doe\\x2c J" <j@example>,"Roe\\x2c K" <k@example>',
      cc: 'c@example',
      from: 'café@example',
      x_originating_ip: '192.0.2.7',
      user_agent: 'Mutt',
      fuids: '(empty)',
    },
  ]);
  expect(fields).toContain('0 from=café@example');
});

test('DATA loses its stuffing and bare line feeds, and BDAT keeps every byte', () => {
  const content = '\r\n..a\n.b\r.\r\n';
  expect(analyzeMail(mailed(content)).table('md5', 'files')).toEqual([md5('.a\r\nb\r.\r\n')]);
  const chunked = enveloped().client(`BDAT ${content.length}\r\n${content}BDAT 1 LAST\r\n\0`);
  expect(analyzeMail(chunked).table('md5', 'files')).toEqual([md5('..a\n.b\r.\r\n\0')]);
});

test('parts are files, and their fields stay out of the row', () => {
  const inner =
    lines('Subject: inner', 'Content-Type: a/b; name=x.bin', 'Content-Transfer-Encoding: base64', '') + 'AP8=';
  const content = multipart('b', '\r\ntext', lines('Content-Type: message/rfc822', '') + inner);
  const { table, fields, analysis } = analyzeMail(mailed(lines('Subject: outer') + content));
  expect(table('source depth filename md5', 'files')).toEqual([
    `SMTP 2 - ${md5('text')}`,
    `SMTP 4 x.bin ${md5('\0\xff')}`,
  ]);
  expect(table('subject fuids')).toEqual([`outer ${analysis.column('files', 'fuid').join()}`]);
  expect(fields).toContain('2 subject=inner');
});

test('a message is opened even if it is encoded', () => {
  const header = lines('Content-Type: message/rfc822', 'Content-Transfer-Encoding: base64', '');
  const { table } = analyzeMail(mailed(header + lines(btoa('A: b\r\n\r\nhidden'))));
  expect(table('md5', 'files')).toEqual([md5('hidden')]);
});

test('a mail that is cut off is logged as far as it came', () => {
  const { table } = analyzeMail(inData().client('Subject: cut\r\n\r\nhal'));
  expect([...table('subject'), ...table('md5', 'files')]).toEqual(['cut', md5('hal')]);
});

test('smtp.entityDepth', () => {
  const talk = mailed(multipart('x', multipart('y', '\r\none', '\r\ntwo')));
  expect(analyzeMail(talk, { 'smtp.entityDepth': 2 }).table('seen_bytes', 'files')).toEqual(['3', '3']);
  const { weirds, table } = analyzeMail(talk, { 'smtp.entityDepth': 1 });
  expect([weirds, table('depth', 'files')]).toEqual([['exceeded_mime_max_depth'], ['2']]);
});

test('smtp.listedValues and smtp.valueBytes', () => {
  const talk = mailed(lines('To: a@x, a@x, b@x, c@x', `Subject: ${'s'.repeat(40)}`));
  const { table, weirds } = analyzeMail(talk, { 'smtp.listedValues': 2, 'smtp.valueBytes': 30 });
  expect([table('to subject'), weirds]).toEqual([[`a@x,b@x ${'s'.repeat(30)}`], ['smtp_list_limit_reached']]);
});

test('smtp.lineBytes', () => {
  const talk = inData().client('\r\na long').wait(1).client(lines(' line', '.'));
  expect(analyzeMail(talk).table('duration', 'files')).toEqual(['0.000000']);
  expect(analyzeMail(talk, { 'smtp.lineBytes': 5 }).table('duration', 'files')).toEqual(['1.002000']);
});

test('what follows too long a header, or has no boundary, is one file', () => {
  const long = analyzeMail(mailed(lines('A: b').repeat(5000) + lines('', 'text')));
  expect([long.weirds, long.table('seen_bytes', 'files')]).toEqual([
    ['mime_header_limit_reached'],
    [String(903 * 6 + 8)],
  ]);
  const unbounded = analyzeMail(mailed(lines('Content-Type: multipart/mixed', '', 'text')));
  expect([unbounded.weirds, unbounded.table('seen_bytes', 'files')]).toEqual([['smtp_bad_multipart_boundary'], ['6']]);
});

test('a part with too long a header does not hide the next', () => {
  const { weirds, table } = analyzeMail(mailed(multipart('b', lines('A: b').repeat(5000), '\r\nnext')));
  expect([weirds, table('md5', 'files')]).toEqual([['mime_header_limit_reached'], [md5('next')]]);
});
