import { DEFAULT_LIMITS } from '../limits.js';
import type { Analyzer, AnalyzerLimits, Binding, StreamHandler } from './analyzer.js';

export interface ServerPorts {
  readonly tcp: readonly number[];
  readonly udp: readonly number[];
  /** TCP ports where a person types, so that a connection may be idle for long. */
  readonly interactive: readonly number[];
}

interface RegistryOptions {
  readonly analyzers?: readonly Analyzer[];
  readonly serverPorts?: ServerPorts;
  readonly limits?: Readonly<Record<string, number>>;
}

export interface Candidate {
  readonly analyzer: Analyzer;
  readonly binding: Binding<StreamHandler>;
}

/** The analyzers of one transport protocol. */
export class Bindings {
  readonly byPort = new Map<number, Candidate[]>();
  readonly byContent: Candidate[] = [];
  readonly serverPorts: Set<number>;

  constructor(analyzers: readonly Analyzer[], transport: 'tcp' | 'udp', otherServerPorts: readonly number[] = []) {
    for (const analyzer of analyzers) {
      const binding = analyzer[transport];
      if (binding === undefined) continue;
      const candidate = { analyzer, binding };
      if (binding.detect) this.byContent.push(candidate);
      for (const port of new Set(binding.ports)) this.byPort.set(port, [...(this.byPort.get(port) ?? []), candidate]);
    }
    this.serverPorts = new Set([...this.byPort.keys(), ...otherServerPorts]);
  }
}

/** The analyzers of a run, by what they attach to. */
export class Registry {
  readonly tcp: Bindings;
  readonly udp: Bindings;
  readonly interactivePorts: ReadonlySet<number>;
  readonly byIpProtocol = new Map<number, Analyzer>();
  private readonly overrides: Readonly<Record<string, number>>;
  private readonly resolvedLimits = new Map<string, AnalyzerLimits>();

  constructor({ analyzers = [], serverPorts, limits = {} }: RegistryOptions) {
    this.tcp = new Bindings(analyzers, 'tcp', serverPorts?.tcp);
    this.udp = new Bindings(analyzers, 'udp', serverPorts?.udp);
    this.interactivePorts = new Set(serverPorts?.interactive);
    this.overrides = limits;
    const limitNames = new Set(Object.keys(DEFAULT_LIMITS));
    for (const analyzer of analyzers) {
      for (const protocol of analyzer.ip?.protocols ?? []) this.byIpProtocol.set(protocol, analyzer);
      for (const limit of Object.keys(analyzer.limits ?? {})) limitNames.add(`${analyzer.name}.${limit}`);
    }
    for (const [name, value] of Object.entries(limits)) {
      if (!limitNames.has(name)) throw new RangeError(`there is no limit named ${name}`);
      if (!(value >= 0)) throw new RangeError(`the limit ${name} must be 0 or more`);
    }
  }

  /** An analyzer's limits, with the run's overrides. */
  limitsOf({ name, limits: defaults = {} }: Analyzer): AnalyzerLimits {
    let limits = this.resolvedLimits.get(name);
    if (limits === undefined) {
      const entries = Object.entries(defaults).map(([key, value]) => [key, this.overrides[`${name}.${key}`] ?? value]);
      this.resolvedLimits.set(name, (limits = Object.fromEntries(entries) as AnalyzerLimits));
    }
    return limits;
  }
}
