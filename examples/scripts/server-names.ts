// Adds `resp_name` to conn.log: the name by which the client looked its server up.
import { Address, defineScript, logs } from 'wirepac';

export default defineScript((run) => {
  const names = run.table<[client: Address, server: Address], string>({ expire: 3600, since: 'read' });

  run.onRow(logs.dns, ({ id, query, answers = [] }) => {
    for (const answer of answers) {
      const server = Address.tryParse(answer);
      if (id && query && server) names.set([id.orig.address, server], query);
    }
  });

  run.addColumns(logs.conn, { resp_name: 'string' }, ({ id }) => ({
    resp_name: id && names.get([id.orig.address, id.resp.address]),
  }));
});
