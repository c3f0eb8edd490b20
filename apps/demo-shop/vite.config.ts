import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

function portFrom(variable: string): number | undefined {
  const text = process.env[variable];
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw Error(`${variable} is "${text}". Set it to a port number up to 65535, or unset it.`);
}

export default defineConfig(() => {
  const port = portFrom('PORT');
  const gatewayUrl =
    process.env.SHOP_GATEWAY_URL || `ws://localhost:${portFrom('TESSERON_PORT') ?? 7475}`;
  return {
    root: fileURLToPath(new URL('.', import.meta.url)),
    plugins: [react()],
    // A port that was asked for is used or refused. Without one, Vite finds a free one.
    server: { port, strictPort: port !== undefined },
    define: { 'import.meta.env.GATEWAY_URL': JSON.stringify(gatewayUrl) },
  };
});
