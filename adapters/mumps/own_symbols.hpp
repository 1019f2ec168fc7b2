#pragma once

namespace gsvds::detail::mumps {

/// Has the files of a MUMPS that `dlopen` has just loaded call each other, where the loader has
/// bound them to the program's symbols of the same names. False if that is not permitted.
bool bind_to_own_symbols(void* library);

}  // namespace gsvds::detail::mumps
