import type { Analyzer } from '../runtime/index.js';
import { ipInIp } from './ip-in-ip/index.js';

export const BUILT_IN_ANALYZERS: readonly Analyzer[] = [ipInIp];
