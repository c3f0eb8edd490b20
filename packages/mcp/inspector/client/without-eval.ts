import { config } from 'zod';

// The official client's schemas would try `eval`, which the page's policy forbids.
config({ jitless: true });
