// usage: npm run bench -- [compiler | startup | floods | PROFILE | CAPTURE]...
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchCapture, benchProfile, benchStartup, PROFILES } from './captures.js';
import { benchCompiler } from './compiler.js';
import { benchFloods } from './floods.js';
import { benchParsers } from './parsers.js';

const chosen = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'wirepac-bench-'));
try {
  for (const name of chosen.length > 0 ? chosen : ['compiler', 'startup', ...Object.keys(PROFILES), 'floods']) {
    if (name === 'compiler') benchCompiler(scratch);
    else if (name === 'parsers') await benchParsers(scratch);
    else if (name === 'startup') benchStartup(scratch);
    else if (name === 'floods') benchFloods(scratch);
    else if (Object.hasOwn(PROFILES, name)) benchProfile(name, scratch);
    else benchCapture(name, scratch);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
