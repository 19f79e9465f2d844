/** The bundler copies the file, and gives its path from the bundle's folder. */
declare module '*.wasm' {
  const path: string;
  export default path;
}
