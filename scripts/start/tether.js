// Loaded into the gateway, so that it closes when `npm start` lets go of it, or is killed.
const close = () => process.emit('SIGTERM', 'SIGTERM') || process.exit();

if (!process.connected) close();
process.on('disconnect', close);
process.channel?.unref();
