#include "storage/update/file_changes.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include <oneapi/tbb/parallel_for.h>

#include "ir/diagnostic.h"
#include "storage/readers/text/file_text.h"

namespace crosscheck::storage {
namespace {

/// A file on disk whose stamp does not prove it unchanged.
struct Suspect {
  DataFile now;
  std::optional<std::size_t> known;  // the corpus's file with that path
  std::optional<Digest> digest{};
};

/// Reads the suspects that are as large as a file which they might equal.
void take_digests(const Corpus& corpus, std::span<Suspect> suspects,
                  std::span<const std::size_t> gone) {
  std::set<std::uint64_t> sizes_gone;
  for (const std::size_t file : gone) {
    sizes_gone.insert(corpus.files[file].stamp.size);
  }

  tbb::parallel_for(std::size_t{0}, suspects.size(), [&](std::size_t i) {
    Suspect& suspect = suspects[i];
    const Stamp& stamp = suspect.now.stamp;
    const bool may_be_equal = suspect.known ? corpus.files[*suspect.known].stamp.size == stamp.size
                                            : sizes_gone.contains(stamp.size);
    try {
      if (may_be_equal && stamp.is_regular) {
        auto text = std::make_shared<const FileText>(*suspect.now.system, suspect.now.path);
        suspect.digest = text->digest();
        if (suspect.known && suspect.digest != corpus.files[*suspect.known].digest) {
          suspect.now.text = std::move(text);  // so that it is read only once
        }
      }
    } catch (const InputError&) {
      suspect.digest.reset();  // parsing it will fail too, and report that in order
    }
  });
}

FileChanges judge(const Corpus& corpus, std::vector<Suspect> suspects,
                  std::span<const std::size_t> gone) {
  take_digests(corpus, suspects, gone);
  std::multimap<std::pair<Digest, Digest>, std::size_t> unclaimed;
  for (const std::size_t file : gone) {
    unclaimed.emplace(std::pair(corpus.files[file].digest, corpus.files[file].settings), file);
  }

  FileChanges changes;
  changes.has_news = !gone.empty();
  for (auto& [now, known, digest] : suspects) {
    const auto moved = digest && !known ? unclaimed.find({*digest, now.settings}) : unclaimed.end();
    const bool is_same = known && digest == corpus.files[*known].digest &&
                         now.settings == corpus.files[*known].settings;
    changes.has_news |= !is_same || !corpus.files[*known].stamp.is_same(now.stamp);

    if (is_same) {
      changes.restamped.push_back({*known, std::move(now)});
    } else if (moved != unclaimed.end()) {
      changes.restamped.push_back({moved->second, std::move(now)});
      unclaimed.erase(moved);
    } else {
      changes.to_parse.push_back(std::move(now));
      changes.earlier.push_back(known);
      if (known) {
        changes.outdated.push_back(*known);
      }
    }
  }

  for (const auto& [digest, file] : unclaimed) {
    changes.outdated.push_back(file);
  }
  return changes;
}

}  // namespace

FileChanges find_changes(const Corpus& corpus, std::span<const DataFile> listing) {
  std::unordered_map<std::string_view, std::size_t> unseen;
  for (std::size_t file = 0; file < corpus.files.size(); ++file) {
    if (!corpus.files[file].path.empty()) {
      unseen.emplace(corpus.files[file].path, file);
    }
  }

  std::vector<Suspect> suspects;
  for (const DataFile& now : listing) {
    const auto known = unseen.extract(now.path);
    if (known.empty()) {
      suspects.push_back({now, std::nullopt});
    } else if (const File& file = corpus.files[known.mapped()];
               !file.stamp.proves_unchanged(now.stamp) || file.settings != now.settings) {
      suspects.push_back({now, known.mapped()});
    }
  }

  std::vector<std::size_t> gone;
  for (const auto& [path, file] : unseen) {
    gone.push_back(file);
  }
  std::ranges::sort(gone);
  return judge(corpus, std::move(suspects), gone);
}

std::optional<FileChanges> find_changes_in(const ir::FileSystem& files, const Corpus& corpus,
                                           std::span<const std::string> paths,
                                           const SourcesByPath& sources) {
  const std::set<std::string_view> wanted(paths.begin(), paths.end());
  std::vector<Suspect> suspects;
  for (std::size_t file = 0; file < corpus.files.size(); ++file) {
    const std::string& path = corpus.files[file].path;
    if (!wanted.contains(path)) {
      continue;
    }

    // A link of either kind might now lead to a file that is read under another name.
    if (const ir::FileStatus status = files.status(path);
        status.is(ir::FileKind::regular) && !status.has_other_names) {
      const auto named = sources.find(path);
      suspects.push_back({{path, Stamp(status, files.now()),
                           named != sources.end() ? named->second : SourcesByPath::mapped_type(),
                           corpus.files[file].settings, &files},
                          file});
    }
  }

  if (suspects.size() != wanted.size()) {
    return std::nullopt;
  }

  std::ranges::sort(suspects, {},
                    [](const Suspect& suspect) { return std::string_view(suspect.now.path); });
  return judge(corpus, std::move(suspects), {});
}

}  // namespace crosscheck::storage
