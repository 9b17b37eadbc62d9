import type { Analyzer } from '../runtime/index.js';
import { dns } from './dns/index.js';
import { geneve } from './geneve/index.js';
import { gre } from './gre/index.js';
import { http } from './http/index.js';
import { ipInIp } from './ip-in-ip/index.js';
import { irc } from './irc/index.js';
import { ldapTcp, ldapUdp } from './ldap/index.js';
import { ntp } from './ntp/index.js';
import { smb } from './smb2/index.js';
import { smtp } from './smtp/index.js';
import { dtls, tls } from './tls/index.js';
import { vxlan } from './vxlan/index.js';
import { websocket } from './websocket/index.js';

export const BUILT_IN_ANALYZERS: readonly Analyzer[] = [
  dns,
  dtls,
  geneve,
  gre,
  http,
  ipInIp,
  irc,
  ldapTcp,
  ldapUdp,
  ntp,
  smb,
  smtp,
  tls,
  vxlan,
  websocket,
];
