// usage: npm run bench -- [compiler | PROFILE | CAPTURE]...
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchCapture, benchProfile, PROFILES } from './captures.js';
import { benchCompiler } from './compiler.js';

const chosen = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'wirepac-bench-'));
try {
  for (const name of chosen.length > 0 ? chosen : ['compiler', ...Object.keys(PROFILES)]) {
    if (name === 'compiler') benchCompiler(scratch);
    else if (Object.hasOwn(PROFILES, name)) benchProfile(name, scratch);
    else benchCapture(name, scratch);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
