// The modules that `build.ts` supplies.

declare module "built:checker" {
  export function initSync(source: { module: WebAssembly.Module }): void;
  export function answer(request: string): string;
}

declare module "built:examples" {
  const examples: {
    welcome: import("./project").Project;
    signatures: import("./project").Project[];
  };
  export default examples;
}
