import { defineLog, type RowOf } from '../../runtime/index.js';

export const SMB_MAPPING_LOG = defineLog('smb_mapping', {
  ts: 'time',
  id: 'connection',
  path: 'string',
  service: 'string',
  native_file_system: 'string',
  share_type: 'string',
});

export const SMB_FILES_LOG = defineLog('smb_files', {
  ts: 'time',
  id: 'connection',
  fuid: 'string',
  action: 'enum',
  path: 'string',
  name: 'string',
  size: 'count',
  prev_name: 'string',
  'times.modified': 'time',
  'times.accessed': 'time',
  'times.created': 'time',
  'times.changed': 'time',
});

export type MappingRow = RowOf<typeof SMB_MAPPING_LOG>;
export type FileRow = RowOf<typeof SMB_FILES_LOG>;
