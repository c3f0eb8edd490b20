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

  async fetch(node: string, id: string, ended: AbortSignal): Promise<Response> {
    const { self, membership } = this.cluster;
    if (node !== self && (await membership.isLive(node))) {
      const answer = await forward(this.cluster.open(node, DOWNLOAD, {}), id, ended);
      if (answer instanceof Response) return answer;
    }
    // This node may have saved it under an earlier id. If not, this is the answer for a lost file.
    return this.files.download(id);
  }
}
