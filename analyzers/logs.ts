// `logs` of the package: each built-in log, by its name.
export { CONN_LOG as conn } from '../runtime/connection/conn-log.js';
export { TUNNEL_LOG as tunnel } from '../runtime/connection/tunnels.js';
export { FILES_LOG as files } from '../runtime/files/log.js';
export { REPORTER_LOG as reporter, WEIRD_LOG as weird } from '../runtime/reporter.js';
export { DNS_LOG as dns } from './dns/log.js';
export { HTTP_LOG as http } from './http/log.js';
export { IRC_LOG as irc } from './irc/log.js';
export { LDAP_LOG as ldap, LDAP_SEARCH_LOG as ldap_search } from './ldap/log.js';
export { NTP_LOG as ntp } from './ntp/log.js';
export { SMB_FILES_LOG as smb_files, SMB_MAPPING_LOG as smb_mapping } from './smb2/logs.js';
export { SMTP_LOG as smtp } from './smtp/log.js';
export { SSL_LOG as ssl } from './tls/log.js';
export { X509_LOG as x509 } from './tls/x509/log.js';
export { WEBSOCKET_LOG as websocket } from './websocket/log.js';
