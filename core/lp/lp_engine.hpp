#pragma once

namespace boundscope {

/// Auto uses the dense kernel, and GLPK for large programs and for any that the kernel does not finish.
enum class LpEngine { Auto, Glpk };

}  // namespace boundscope
