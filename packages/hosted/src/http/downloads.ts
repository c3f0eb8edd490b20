import type { FileStore } from '@tesseron/mcp/internal';
import type { Cluster } from '../cluster/cluster.js';
import { answerForwarded, forward } from '../cluster/forwarding.js';

const DOWNLOAD = 'download';

/** `/files/<node>/<id>`: a file from a result, from the node that saved it. */
export class Downloads {
  constructor(
    private readonly files: FileStore,
    private readonly cluster: Cluster,
  ) {
    cluster.accept(DOWNLOAD, (_header, stream) =>
      answerForwarded(stream, (id) => files.download(id)),
    );
  }

  /** A node takes a new id after each outage, so with an id that has gone, each is asked. */
  async fetch(node: string, id: string, ended: AbortSignal): Promise<Response> {
    const { self, membership } = this.cluster;
    for (const each of membership.nodes.has(node) ? [node] : [...membership.nodes]) {
      if (each === self || ended.aborted) continue;
      const answer = await forward(this.cluster.open(each, DOWNLOAD, {}), id, ended);
      if (answer instanceof Response && answer.ok) return answer;
    }
    return this.files.download(id);
  }
}
