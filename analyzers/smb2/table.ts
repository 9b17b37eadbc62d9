import { smbStateDiscarded } from './events.js';
import type { SmbSession, TableName } from './limits.js';

/** Sets an entry in a map whose size is the limit `table`. Past that, the entry that was set longest ago is lost. */
export function remember<Key, Value>(
  session: SmbSession,
  table: TableName,
  map: Map<Key, Value>,
  key: Key,
  value: Value,
): void {
  map.delete(key);
  map.set(key, value);
  if (map.size <= session.limits[table]) return;
  map.delete(map.keys().next().value as Key);
  // A forgotten row costs no more than a repeat in the log.
  if (table !== 'recentRows') session.weird(`SMB_too_many_${table === 'pendingMessages' ? 'pending_messages' : table}`);
  session.emit(smbStateDiscarded, { table });
}
