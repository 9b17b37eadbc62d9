import { type ConnectionInfo, defineLog, type RowOf, type Text } from '../../runtime/index.js';

export const HTTP_LOG = defineLog(
  'http',
  {
    ts: 'time',
    id: 'connection',
    trans_depth: 'count',
    method: 'string',
    host: 'string',
    uri: 'string',
    referrer: 'string',
    version: 'string',
    user_agent: 'string',
    origin: 'string',
    request_body_len: 'count',
    response_body_len: 'count',
    status_code: 'count',
    status_msg: 'string',
    info_code: 'count',
    info_msg: 'string',
    tags: 'set[enum]',
    username: 'string',
    password: 'string',
    proxied: 'set[string]',
    orig_fuids: 'vector[string]',
    orig_filenames: 'vector[string]',
    orig_mime_types: 'vector[string]',
    resp_fuids: 'vector[string]',
    resp_filenames: 'vector[string]',
    resp_mime_types: 'vector[string]',
  },
  // Long targets are common, and Zeek logs them whole. The analyzer's `valueBytes` bounds them.
  { logStringBytes: Number.MAX_SAFE_INTEGER },
);

const NO_TAGS: readonly string[] = [];

/** A request and its response, or the one of them that was seen: a row of http.log. */
export class Transaction implements RowOf<typeof HTTP_LOG> {
  readonly ts: number = 0;
  readonly id: ConnectionInfo;
  readonly trans_depth: number;
  method: Text | undefined;
  host: Text | undefined;
  uri: Text | undefined;
  referrer: Text | undefined;
  version: Text | undefined;
  user_agent: Text | undefined;
  origin: Text | undefined;
  request_body_len = 0;
  response_body_len = 0;
  status_code: number | undefined;
  status_msg: Text | undefined;
  info_code: number | undefined;
  info_msg: Text | undefined;
  tags = NO_TAGS;
  username: Text | undefined;
  /** Never set, as in Zeek by default. */
  password: undefined;
  proxied: Text[] | undefined;
  orig_fuids: string[] | undefined;
  orig_filenames: Text[] | undefined;
  orig_mime_types: string[] | undefined;
  resp_fuids: string[] | undefined;
  resp_filenames: Text[] | undefined;
  resp_mime_types: string[] | undefined;

  constructor(ts: number, connection: ConnectionInfo, depth: number) {
    this.ts = ts;
    this.id = connection;
    this.trans_depth = depth;
  }
}
