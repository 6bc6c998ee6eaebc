declare module 'json-bigint/lib/parse.js' {
  interface Options {
    storeAsString: boolean;
    protoAction: 'preserve';
    constructorAction: 'preserve';
  }
  export default function createParser(options: Options): (text: string) => unknown;
}
