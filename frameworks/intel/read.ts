// Zeek's intel format: a `#fields` line, and then an item a line, with tabs between the cells.
import { basename } from 'node:path';
import { domainToASCII } from 'node:url';
import { Address, ScriptError, Subnet } from 'wirepac';
import { didYouMean } from '../../generator/diagnostics/wording.js';
import { percentDecoded } from '../text-file.js';

export const TYPES = [
  'ADDR', 'SUBNET', 'DOMAIN', 'URL', 'FILE_NAME', 'FILE_HASH', 'CERT_HASH', 'EMAIL', 'SOFTWARE', 'USER_NAME',
] as const; // prettier-ignore
export type IndicatorType = (typeof TYPES)[number];

export interface Item {
  readonly type: IndicatorType;
  /** In the form in which it is looked up. An address is a network of one. */
  readonly indicator: string | Subnet;
  readonly source: string;
  readonly description?: string;
  readonly raisesNotice: boolean;
  /** The only place for which it raises one. */
  readonly noticeWhere?: string;
  /** It is known to be harmless, and cancels the other items of its indicator. */
  readonly isWhitelisted: boolean;
}

/** What is wrong with one line. The other lines still count. */
class LineError extends Error {}

const HEADER = '#fields<TAB>indicator<TAB>indicator_type<TAB>meta.source';

/** Throws a ScriptError if it is no intel file. `skip` hears of each line that cannot be used. */
export function readItems(path: string, text: string, skip: (message: string) => void): Item[] {
  const items: Item[] = [];
  let fields: string[] | undefined;
  text.split('\n').forEach((line, index) => {
    const cells = line.split('\t').map(unquoted);
    if (/^(#\s*fields|indicator(_type)?)(?![\w.-])/i.test(cells[0])) fields = fieldsOf(cells, `${path}:${index + 1}`);
    else if (cells[0].startsWith('#') || cells.every((cell) => cell === '')) return;
    else if (fields === undefined)
      throw new ScriptError(`${path}:${index + 1}: the items must follow a line such as ${HEADER}`);
    else {
      try {
        items.push(itemOf(fields, cells, path));
      } catch (error) {
        if (!(error instanceof LineError)) throw error;
        skip(`${path}:${index + 1}: ${error.message}`);
      }
    }
  });
  if (fields === undefined) throw new ScriptError(`${path}:1: it has no line such as ${HEADER}`);
  return items;
}

/** Spreadsheets put quotes around some cells. */
function unquoted(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text[0] === '"' && text.endsWith('"')
    ? text.slice(1, -1).replaceAll('""', '"').trim()
    : text;
}

function fieldsOf(cells: readonly string[], place: string): string[] {
  const names = cells.map((cell) => cell.toLowerCase().replace(/^#\s*fields\s*/, ''));
  if (names[0] === '') names.shift();
  const missing = ['indicator', 'indicator_type'].find((name) => !names.includes(name));
  if (missing === undefined) return names;
  const isRunTogether = names.some((name) => /[ ,;|]/.test(name));
  throw new ScriptError(
    `${place}: ${isRunTogether ? 'the cells must have tabs between them' : `there is no field ${missing}`}, as in ${HEADER}`,
  );
}

function itemOf(fields: readonly string[], cells: readonly string[], path: string): Item {
  const cell = (name: string): string | undefined => {
    const text = cells[fields.indexOf(name)];
    return text === '' || text === '-' ? undefined : text;
  };
  if (cells.findLastIndex(Boolean) >= fields.length)
    throw new LineError(`it has more cells than the ${fields.length} fields`);
  const [indicator, written] = [cell('indicator'), cell('indicator_type')];
  if (indicator === undefined || written === undefined)
    throw new LineError('it needs an indicator and a type, with one tab between them');
  const type = typeOf(written);
  return {
    type,
    indicator: indicatorOf(type, indicator),
    source: cell('meta.source') ?? basename(path),
    description: cell('meta.desc'),
    raisesNotice: isTrue(cell('meta.do_notice')),
    noticeWhere: cell('meta.if_in')?.toLowerCase(),
    isWhitelisted: isTrue(cell('meta.whitelist')),
  };
}

function typeOf(written: string): IndicatorType {
  const name = written.toUpperCase().replace(/^INTEL::/, '');
  const type = TYPES.find((known) => known === name);
  if (type) return type;
  const help = didYouMean(name, TYPES) ?? `the types are ${TYPES.join(', ')}`;
  throw new LineError(`wirepac does not look for ${JSON.stringify(written)}; ${help}`);
}

function isTrue(text = 'F'): boolean {
  if (!/^(t|f|true|false|1|0|yes|no)$/i.test(text))
    throw new LineError(`expected T or F, found ${JSON.stringify(text)}`);
  return /^[t1y]/i.test(text);
}

function indicatorOf(type: IndicatorType, text: string): string | Subnet {
  const refuse = (what: string): never => {
    throw new LineError(`${JSON.stringify(text)} is not ${what}`);
  };
  switch (type) {
    case 'ADDR':
    case 'SUBNET':
      if (type === 'ADDR' && !Address.tryParse(text))
        refuse(text.includes('/') ? 'an address; a network is an Intel::SUBNET' : 'an address');
      try {
        return Subnet.parse(text);
      } catch {
        return refuse('a subnet, such as 192.0.2.0/24');
      }
    case 'DOMAIN': {
      const name = (/[^ -~]/.test(text) ? domainToASCII(text) : text.toLowerCase()).replace(/\.$/, '');
      return /^[\w.-]+$/.test(name) ? name : refuse('a domain name, with no wildcard, scheme or brackets');
    }
    case 'URL':
      if (/^(hxxps?:|[^/]*\[\.\])/i.test(text)) refuse('a URL as it is requested; take the [.] and hxxp out');
      return normalUrl(Buffer.from(percentDecoded(Buffer.from(text).toString('latin1')), 'latin1').toString());
    case 'FILE_HASH':
    case 'CERT_HASH': {
      const digits = text.replaceAll(':', '').toLowerCase();
      return /^([\da-f]{32}|[\da-f]{40}|[\da-f]{64})$/.test(digits)
        ? digits
        : refuse('an MD5, SHA-1 or SHA-256 hash in hex');
    }
    default:
      return text.toLowerCase();
  }
}

/** In lower case, with no scheme or default port, and with a path. */
export function normalUrl(url: string): string {
  const rest = url.toLowerCase().replace(/^[a-z]+:\/\//, '').replace(/^([^/]*):80(?=\/|$)/, '$1'); // prettier-ignore
  return rest.includes('/') ? rest : `${rest}/`;
}
