import { defineLog, type RowOf } from '../log/schema.js';

export const FILES_LOG = defineLog('files', {
  ts: 'time',
  fuid: 'string',
  id: 'connection',
  source: 'string',
  depth: 'count',
  analyzers: 'set[string]',
  mime_type: 'string',
  filename: 'string',
  duration: 'interval',
  local_orig: 'bool',
  is_orig: 'bool',
  seen_bytes: 'count',
  total_bytes: 'count',
  missing_bytes: 'count',
  overflow_bytes: 'count',
  timedout: 'bool',
  parent_fuid: 'string',
  md5: 'string',
  sha1: 'string',
  sha256: 'string',
  extracted: 'string',
  extracted_cutoff: 'bool',
  extracted_size: 'count',
});

export type FileRow = RowOf<typeof FILES_LOG>;
