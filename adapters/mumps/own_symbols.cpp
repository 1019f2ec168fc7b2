// Every build of MUMPS exports the same symbols, and a sequential one also stand-ins for those of
// MPI. An ELF loader prefers the program's, which may be another MUMPS: Amesos2 brings the parallel
// one. RTLD_DEEPBIND would reverse that for all symbols, `malloc` and `free` among them, which
// crashes under any other allocator. So only two kinds of references are redirected: those among
// MUMPS's own files, and those that have gone to the stand-ins of another MUMPS.

#include "own_symbols.hpp"

#if defined(__linux__) && defined(__LP64__)

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

namespace gsvds::detail::mumps {
namespace {

using Address = std::uintptr_t;

template <class T>
T* at(Address address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

bool mentions(std::string_view name, std::string_view word) {
  return name.find(word) != std::string_view::npos;
}

bool is_file_of_mumps(std::string_view path) {
  const auto name = path.substr(path.rfind('/') + 1);
  return mentions(name, "mumps") || mentions(name, "mpiseq") || mentions(name, "pord");
}

bool lies_in_mumps(Address address) {
  Dl_info place{};
  return dladdr(at<void>(address), &place) != 0 && is_file_of_mumps(place.dli_fname);
}

/// A shared library in memory.
class LoadedFile {
 public:
  explicit LoadedFile(void* handle) {
    dlinfo(handle, RTLD_DI_LINKMAP, &map_);
    dl_iterate_phdr(
        [](dl_phdr_info* info, std::size_t /*size*/, void* data) {
          auto& file = *static_cast<LoadedFile*>(data);
          if (info->dlpi_addr != file.map_->l_addr) return 0;
          file.segments_.assign(info->dlpi_phdr, info->dlpi_phdr + info->dlpi_phnum);
          return 1;
        },
        this);
  }

  bool operator==(const LoadedFile& other) const { return map_ == other.map_; }

  bool holds(Address address) const {
    return std::any_of(segments_.begin(), segments_.end(), [&](const Elf64_Phdr& segment) {
      return address - (map_->l_addr + segment.p_vaddr) < segment.p_memsz;
    });
  }

  std::vector<const char*> dependencies() const {
    std::vector<const char*> names;
    for (const auto* entry = map_->l_ld; entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == DT_NEEDED) names.push_back(table<char>(DT_STRTAB) + entry->d_un.d_val);
    }
    return names;
  }

  /// Calls `visit(name, is_variable, addend, slot)` for each place that holds a symbol's address.
  template <class Visit>
  void for_each_reference(const Visit& visit) const {
    for (const auto& [start, size] : {std::pair{DT_RELA, DT_RELASZ}, {DT_JMPREL, DT_PLTRELSZ}}) {
      const auto* relocation = table<Elf64_Rela>(start);
      for (auto left = value(size) / sizeof(Elf64_Rela); left > 0; --left, ++relocation) {
        const auto& symbol = table<Elf64_Sym>(DT_SYMTAB)[ELF64_R_SYM(relocation->r_info)];
        if (symbol.st_name == 0) continue;
        visit(table<char>(DT_STRTAB) + symbol.st_name, ELF64_ST_TYPE(symbol.st_info) == STT_OBJECT,
              relocation->r_addend, *at<Address>(map_->l_addr + relocation->r_offset));
      }
    }
  }

  /// Of the pages that the loader makes read-only once it has filled them in.
  bool protect(int access) const {
    const auto page_of = [&](Address offset) {
      const auto size = static_cast<Address>(sysconf(_SC_PAGESIZE));
      return (map_->l_addr + offset) / size * size;
    };
    return std::all_of(segments_.begin(), segments_.end(), [&](const Elf64_Phdr& segment) {
      const Address first = page_of(segment.p_vaddr);
      const Address end = page_of(segment.p_vaddr + segment.p_memsz);
      return segment.p_type != PT_GNU_RELRO || mprotect(at<void>(first), end - first, access) == 0;
    });
  }

 private:
  Address value(int tag) const {
    const auto* entry = map_->l_ld;
    while (entry->d_tag != tag && entry->d_tag != DT_NULL) ++entry;
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
  }

  /// Some loaders leave these addresses relative to the file.
  template <class T>
  const T* table(int tag) const {
    const Address address = value(tag);
    return at<const T>(address < map_->l_addr ? map_->l_addr + address : address);
  }

  link_map* map_ = nullptr;
  std::vector<Elf64_Phdr> segments_;
};

std::vector<LoadedFile> own_files(void* library) {
  std::vector<LoadedFile> files{LoadedFile(library)};
  for (std::size_t next = 0; next < files.size(); ++next) {
    for (const char* name : files[next].dependencies()) {
      if (!is_file_of_mumps(name)) continue;
      void* handle = dlopen(name, RTLD_NOW | RTLD_NOLOAD);
      if (handle == nullptr) continue;
      const LoadedFile file(handle);
      if (std::count(files.begin(), files.end(), file) == 0) files.push_back(file);
    }
  }
  return files;
}

}  // namespace

bool bind_to_own_symbols(void* library) {
  const auto files = own_files(library);
  for (const LoadedFile& file : files) {
    std::vector<std::pair<Address*, Address>> changes;
    file.for_each_reference([&](const char* name, bool is_variable, Address addend, Address& slot) {
      // MPI knows its Fortran constants by their addresses, which the whole program must share.
      if (is_variable && !mentions(name, "mumps")) return;
      const auto own = reinterpret_cast<Address>(dlsym(library, name));
      const auto foreign = reinterpret_cast<Address>(dlsym(RTLD_DEFAULT, name));
      if (own == 0 || foreign == 0 || foreign == own) return;
      // In a file that the program itself has loaded, a call may not be bound until it is made.
      if (slot != foreign + addend && !file.holds(slot)) return;
      const auto holds_it = [&](const LoadedFile& other) { return other.holds(own); };
      if (std::any_of(files.begin(), files.end(), holds_it) || lies_in_mumps(foreign))
        changes.emplace_back(&slot, own + addend);
    });
    if (changes.empty()) continue;
    if (!file.protect(PROT_READ | PROT_WRITE)) return false;
    for (const auto& [slot, address] : changes) *slot = address;
    file.protect(PROT_READ);
  }
  return true;
}

}  // namespace gsvds::detail::mumps

#else

// The loaders of other systems record in which file a symbol is to be found.
bool gsvds::detail::mumps::bind_to_own_symbols(void* /*library*/) {
  return true;
}

#endif
