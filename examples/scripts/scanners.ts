// Logs each host that fails to connect to many different services within a few minutes.
// wirepac run x.pcap --load scanners.ts --set scan.threshold=50
import { type Address, defineLog, defineScript, events } from 'wirepac';

const SCAN_LOG = defineLog('scan', { ts: 'time', scanner: 'addr', targets: 'count' });

export default defineScript((run) => {
  const threshold = run.option('scan.threshold', 25);
  const failures = run.table<Address, Set<string>>({ expire: 300, since: 'create' });
  const reported = run.set<Address>({ expire: 3600 });

  run.addLog(SCAN_LOG);
  run.on(events.connectionEnded, ({ state, transport, orig, resp }) => {
    if (transport !== 'tcp' || (state !== 'S0' && state !== 'REJ') || reported.has(orig.address)) return;
    const targets = failures.get(orig.address) ?? new Set();
    failures.set(orig.address, targets.add(`${resp.address} ${resp.port}`));
    if (targets.size < threshold.value) return;
    reported.add(orig.address);
    run.log(SCAN_LOG, { ts: run.now, scanner: orig.address, targets: targets.size });
  });
});
