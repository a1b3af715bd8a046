#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <string>

namespace weft::cli {

/// One line on standard error, if that is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted) : m_wanted(wanted && isatty(STDERR_FILENO) == 1) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Clear(); }

  bool IsOnTerminal() const { return m_wanted; }

  /// `words` is called only if the line is drawn.
  template <class Words>
  void Show(double done, Words words) {
    constexpr size_t kWidth = 30;
    ShowLine([&] {
      return fmt::format("[{:<{}}] {:3.0f}%  {}", std::string(static_cast<size_t>(done * kWidth), '#'),
                         size_t{kWidth}, 100 * done, words());
    });
  }

  /// For work whose length is not known. Work that is soon done shows nothing.
  void ShowActivity(std::chrono::steady_clock::time_point start, const char* activity) {
    const std::chrono::duration<double> elapsed = Clock::now() - start;
    if (elapsed < std::chrono::milliseconds(300)) return;
    ShowLine([&] { return fmt::format("{:5.1f} s  {}", elapsed.count(), activity); });
  }

  void Clear() {
    if (m_shown) std::fputs("\r\033[K", stderr);
    m_shown = false;
  }

 private:
  using Clock = std::chrono::steady_clock;

  template <class Words>
  void ShowLine(Words words) {
    if (!m_wanted || Clock::now() < m_next) return;
    m_next = Clock::now() + std::chrono::milliseconds(100);
    m_shown = true;
    fmt::print(stderr, "\r{}\033[K", words());
  }

  bool m_wanted;
  bool m_shown = false;
  Clock::time_point m_next;
};

}  // namespace weft::cli
