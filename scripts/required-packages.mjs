// To import a CommonJS package, Node first scans its files for exports, which takes longer than loading them.
// So the ES build imports `#ws` and `#xstate`. package.json maps each to one of two files made here, which name only
// the exports that we use. The one for runtimes requires the package. The one for bundlers imports it by its own
// name, which is the name that an application marks as external.

const PACKAGES = ['ws', 'xstate'];

function requiring(name, bindings) {
  // Assigned in two steps, since the scanner would follow `module.exports = require()` into the package.
  const lines = [...bindings]
    .sort()
    .map((binding) =>
      binding === 'default' ? 'module.exports = loaded;' : `exports.${binding} = loaded.${binding};`,
    );
  return [`const loaded = require('${name}');`, ...lines, ''].join('\n');
}

function importing(name, bindings) {
  return `export { ${[...bindings].sort().join(', ')} } from '${name}';\n`;
}

/** A Rollup plugin for the modules that `isClient` accepts. */
export function requiredPackages(isClient) {
  return {
    name: 'required-packages',
    resolveId: (id, importer) =>
      PACKAGES.includes(id) && isClient(importer) ? { id: `#${id}`, external: true } : null,
    generateBundle(_options, bundle) {
      const files = Object.values(bundle);
      for (const name of PACKAGES) {
        const bindings = new Set(files.flatMap((file) => file.importedBindings?.[`#${name}`] ?? []));
        this.emitFile({ type: 'asset', fileName: `chunks/${name}.cjs`, source: requiring(name, bindings) });
        this.emitFile({ type: 'asset', fileName: `chunks/${name}.mjs`, source: importing(name, bindings) });
      }
    },
  };
}
