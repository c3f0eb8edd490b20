// The build bundles `ws` into this file, with its native add-ons switched off. Left to an app's
// bundler they break it: Next's webpack puts an empty module where `ws` expects one or an error.
import ws = require('ws');

export = ws.WebSocket;
