import type { Analyzer } from '../runtime/index.js';
import { dns } from './dns/index.js';
import { geneve } from './geneve/index.js';
import { gre } from './gre/index.js';
import { ipInIp } from './ip-in-ip/index.js';
import { vxlan } from './vxlan/index.js';

export const BUILT_IN_ANALYZERS: readonly Analyzer[] = [dns, geneve, gre, ipInIp, vxlan];
