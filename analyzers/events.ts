// `events` of the package: all that the runtime and the built-in analyzers raise.
export * from '../runtime/core-events.js';
export * from './dns/events.js';
export { genevePacket } from './geneve/index.js';
export * from './http/events.js';
export * from './irc/events.js';
export * from './ldap/events.js';
export * from './ntp/events.js';
export * from './smb2/events.js';
export * from './smtp/events.js';
export * from './tls/events.js';
export * from './tls/x509/events.js';
export { vxlanPacket } from './vxlan/index.js';
export * from './websocket/events.js';
