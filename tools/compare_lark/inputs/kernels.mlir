// Small numeric kernels, in generic and in dialect syntax.
module {
  func.func @scale(%values: memref<?xf32>, %factor: f32) -> f32 {
    %zero = "arith.constant"() {value = 0.0 : f32} : () -> (f32)
    %size = "memref.dim"(%values) {index = 0 : i64} : (memref<?xf32>) -> (index)
    affine.for %i = 0 to 128 step 2 {
      %item = affine.load %values[%i] : memref<?xf32>
      %scaled = mulf %item, %factor : f32
      affine.store %scaled, %values[%i + 1] : memref<?xf32>
    }
    return %zero : f32
  }

  func.func @blend(%left: tensor<4x8xf64>, %right: tensor<4x8xf64>) -> tensor<4x8xf64> {
    %sum = addf %left, %right : tensor<4x8xf64>
    %out = "demo.clamp"(%sum) {bounds = [-1, 1], mode = "soft"} : (tensor<4x8xf64>) -> (tensor<4x8xf64>)
    return %out : tensor<4x8xf64>
  }

  func.func @choose(%flag: i1, %a: i32, %b: i32) -> i32 {
    cond_br %flag, ^first, ^second
  ^first:
    return %a : i32
  ^second:
    return %b : i32
  }
}
