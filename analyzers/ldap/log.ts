import { type ConnectionInfo, defineLog, type RowOf, type Text } from '../../runtime/index.js';

export const LDAP_LOG = defineLog('ldap', {
  ts: 'time',
  id: 'connection',
  message_id: 'int',
  version: 'int',
  opcode: 'string',
  result: 'string',
  diagnostic_message: 'string',
  object: 'string',
  argument: 'string',
});

export const LDAP_SEARCH_LOG = defineLog('ldap_search', {
  ts: 'time',
  id: 'connection',
  message_id: 'int',
  scope: 'string',
  deref_aliases: 'string',
  base_object: 'string',
  result_count: 'count',
  result: 'string',
  diagnostic_message: 'string',
  filter: 'string',
  attributes: 'vector[string]',
});

/** A request and its result, or the one of them that was seen. */
export abstract class Exchange {
  result: string | undefined;
  diagnostic_message: Text | undefined;
  /** Of the text that it holds while it waits. */
  size = 0;

  constructor(
    readonly ts: number,
    readonly id: ConnectionInfo,
    readonly message_id: number,
    readonly opcode: string,
  ) {}
}

/** A row of ldap.log. */
export class Command extends Exchange implements RowOf<typeof LDAP_LOG> {
  version: number | undefined;
  object: Text | undefined;
  argument: Text | undefined;
}

/** A row of ldap_search.log. */
export class Search extends Exchange implements RowOf<typeof LDAP_SEARCH_LOG> {
  scope: string | undefined;
  deref_aliases: string | undefined;
  base_object: Text | undefined;
  result_count = 0;
  filter: Text | undefined;
  /** Zeek leaves it unset by default. */
  readonly attributes = undefined;
}
