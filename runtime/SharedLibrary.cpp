#include "runtime/SharedLibrary.h"

#include "ir/Error.h"

#include <dlfcn.h>

namespace xrqc::runtime {

SharedLibrary::SharedLibrary(const std::string &file, const std::string &package)
    : file_(file), handle_(dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
  if (!handle_)
    throw ir::Error(ir::Fault::Usage, "cannot load " + file + " (" + dlerror() + "); install " + package);
}

void *SharedLibrary::symbol(const char *name) const {
  void *address = dlsym(handle_, name);
  if (!address)
    throw ir::Error(ir::Fault::Usage, file_ + " lacks " + name + "; a newer version is needed");
  return address;
}

} // namespace xrqc::runtime
