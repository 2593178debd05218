// Preloaded into a measured process, to report its peak memory in KiB on descriptor 3.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  const { writeSync } = process.getBuiltinModule('node:fs');
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));
}
