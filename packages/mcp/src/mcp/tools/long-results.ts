import { PageStore } from '../../results/pages.js';
import type { Settings } from '../../settings/table.js';

/** The store of long results, which also tells when an agent first needs the tool that reads them. */
export class LongResults extends PageStore {
  anyCut = false;
  readonly #onFirstCut: () => void;

  constructor(settings: Settings, onFirstCut: () => void) {
    super({ pageCharacters: settings.maxResultCharacters });
    this.#onFirstCut = onFirstCut;
  }

  override firstPage(appId: string, text: string, pageCharacters?: number): string {
    const page = super.firstPage(appId, text, pageCharacters);
    if (!this.anyCut && page !== text) {
      this.anyCut = true;
      this.#onFirstCut();
    }
    return page;
  }
}
